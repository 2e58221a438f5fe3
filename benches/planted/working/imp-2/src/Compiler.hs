module Compiler (acomp, bcomp, ccomp) where

import Interpreter
import Machine

acomp :: AExp -> [Instr]
acomp e = go e []
  where
    go (N n) rest = LOADI n : rest
    go (V x) rest = LOAD x : rest
    go (Plus l r) rest = go l (go r (ADD : rest))

compareJump :: Bool -> Int -> Instr
compareJump True = JMPLESS
compareJump False = JMPGE

skipOver :: [Instr] -> [Instr]
skipOver code = JMP (length code) : code

loopBack :: [Instr] -> [Instr]
loopBack code = code ++ [JMP back]
  where
    back = negate (length code + 1)

bcomp :: BExp -> Bool -> Int -> [Instr]
bcomp e on k = case e of
  Bc t
    | t == on -> [JMP k]
    | otherwise -> []
  Not p -> bcomp p (not on) k
  And p q ->
    let second = bcomp q on k
        extra = if on then 0 else k
     in bcomp p False (length second + extra) ++ second
  Less l r -> concatMap acomp [l, r] ++ [compareJump on k]

ccomp :: Com -> [Instr]
ccomp com = case com of
  SKIP -> []
  Assign x e -> acomp e ++ [STORE x]
  Seq p q -> concatMap ccomp [p, q]
  If g p q ->
    let cp = ccomp p
        cq = ccomp q
     in concat [bcomp g False (length cp + 1), cp, skipOver cq]
  While g p ->
    let body = ccomp p
     in loopBack (bcomp g False (length body + 1) ++ body)
