module Compiler where

import Machine
import Interpreter

acomp :: AExp -> [Instr]
acomp (N n) = [LOADI n]
acomp (V v) = [LOAD v]
acomp (Plus (N n) (V v)) = [LOADI n, LOAD v, ADD]
acomp (Plus (V v) (N n)) = [LOAD v, LOADI n, ADD]
acomp (Plus left right) = acomp left ++ acomp right ++ [ADD]

bcomp :: BExp -> Bool -> Int -> [Instr]
bcomp (Bc value) flag n
  | value == flag = [JMP n]
  | otherwise = []
-- the Not example from the sheet
bcomp (Not (Bc value)) flag n
  | value /= flag = [JMP n]
  | otherwise = []
bcomp (Not inner) flag n = bcomp inner (not flag) n
bcomp (And left right) True n = leftCode ++ rightCode
  where
    rightCode = bcomp right True n
    leftCode = bcomp left False (length rightCode)
bcomp (And left right) False n = leftCode ++ rightCode
  where
    rightCode = bcomp right False n
    leftCode = bcomp left False (length rightCode + n)
bcomp (Less (V v) (N m)) flag n
  | flag = [LOAD v, LOADI m, JMPLESS n]
  | otherwise = [LOAD v, LOADI m, JMPGE n]
bcomp (Less left right) flag n
  | flag = acomp left ++ acomp right ++ [JMPLESS n]
  | otherwise = acomp left ++ acomp right ++ [JMPGE n]

ccomp :: Com -> [Instr]
ccomp SKIP = []
ccomp (Assign v (N n)) = [LOADI n, STORE v]
ccomp (Assign v expr) = acomp expr ++ [STORE v]
ccomp (Seq first second) = ccomp first ++ ccomp second
ccomp (If cond yes no) =
  let yesCode = ccomp yes
      noCode = ccomp no
      condCode = bcomp cond False (length yesCode + 1)
  in condCode ++ yesCode ++ [JMP (length noCode)] ++ noCode
ccomp (While cond body) =
  let bodyCode = ccomp body
      condCode = bcomp cond False (length bodyCode + 1)
      back = 0 - length condCode - length bodyCode - 1
  in condCode ++ bodyCode ++ [JMP back]
