module Compiler (acomp, bcomp, ccomp) where

import Interpreter
import Machine

acomp :: AExp -> [Instr]
acomp e = emit e []
  where
    emit (N v)      = (LOADI v :)
    emit (V x)      = (LOAD x :)
    emit (Plus l r) = emit l . emit r . (ADD :)

bcomp :: BExp -> Bool -> Int -> [Instr]
bcomp expr sense dist = case expr of
  Bc t
    | t == sense -> [JMP dist]
    | otherwise  -> []
  Not p -> bcomp p (not sense) dist
  And p q ->
    let rest = bcomp q sense dist
        out  = length rest + (if sense then 0 else dist)
     in bcomp p False out <> rest
  Less l r -> foldMap acomp [l, r] <> [(if sense then JMPLESS else JMPGE) dist]

guarded :: BExp -> [Instr] -> Int -> [Instr]
guarded p code extra = bcomp p False (length code + extra) <> code

looping :: [Instr] -> [Instr]
looping code = code <> [JMP (negate (length code + 1))]

ccomp :: Com -> [Instr]
ccomp com = case com of
  SKIP       -> mempty
  Assign x e -> acomp e <> [STORE x]
  Seq c d    -> foldMap ccomp [c, d]
  If p c d   ->
    let alt = ccomp d
     in guarded p (ccomp c <> [JMP (length alt)]) 0 <> alt
  While p c  -> looping (guarded p (ccomp c) 1)
