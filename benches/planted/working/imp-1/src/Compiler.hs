module Compiler where

import Machine
import Interpreter

acomp :: AExp -> [Instr]
acomp (N x) = [LOADI x]
acomp (V v) = [LOAD v]
acomp (Plus a1 a2) = acomp a1 ++ acomp a2 ++ [ADD]

bcomp :: BExp -> Bool -> Int -> [Instr]
bcomp (Bc True) True n = [JMP n]
bcomp (Bc True) False n = []
bcomp (Bc False) True n = []
bcomp (Bc False) False n = [JMP n]
bcomp (Not b) True n = bcomp b False n
bcomp (Not b) False n = bcomp b True n
bcomp (And b1 b2) True n =
  bcomp b1 False (length (bcomp b2 True n)) ++ bcomp b2 True n
bcomp (And b1 b2) False n =
  bcomp b1 False (length (bcomp b2 False n) + n) ++ bcomp b2 False n
bcomp (Less a1 a2) True n = acomp a1 ++ acomp a2 ++ [JMPLESS n]
bcomp (Less a1 a2) False n = acomp a1 ++ acomp a2 ++ [JMPGE n]

ccomp :: Com -> [Instr]
ccomp (Assign v a) = acomp a ++ [STORE v]
ccomp (Seq c1 c2) = ccomp c1 ++ ccomp c2
ccomp (If b c1 c2) =
  bcomp b False (length (ccomp c1) + 1)
    ++ ccomp c1
    ++ [JMP (length (ccomp c2))]
    ++ ccomp c2
ccomp (While b c) =
  bcomp b False (length (ccomp c) + 1)
    ++ ccomp c
    ++ [JMP (-(length (bcomp b False (length (ccomp c) + 1)) + length (ccomp c) + 1))]
ccomp SKIP = []
