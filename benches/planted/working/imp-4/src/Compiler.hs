module Compiler where

import Machine (Instr (..))
import Interpreter (AExp (..), BExp (..), Com (..))

type Code = [Instr]

-- | Puts the code of an expression in front of what follows it.
aOnto :: AExp -> Code -> Code
aOnto (N n) rest = LOADI n : rest
aOnto (V x) rest = LOAD x : rest
aOnto (Plus l r) rest = foldr aOnto (ADD : rest) [l, r]

acomp :: AExp -> [Instr]
acomp a = aOnto a []

jumpFor :: Bool -> Int -> Instr
jumpFor True = JMPLESS
jumpFor False = JMPGE

-- | How far a false left conjunct has to jump.
shortCircuit :: Bool -> Int -> Code -> Int
shortCircuit wanted n right
  | wanted = length right
  | otherwise = length right + n

bcomp :: BExp -> Bool -> Int -> [Instr]
bcomp (Bc b) wanted n = [JMP n | b == wanted]
bcomp (Not b) wanted n = bcomp b (not wanted) n
bcomp (And l r) wanted n = bcomp l False (shortCircuit wanted n right) ++ right
  where right = bcomp r wanted n
bcomp (Less l r) wanted n = aOnto l . aOnto r $ [jumpFor wanted n]

-- | Runs the block only if the condition holds; otherwise also skips one more instruction.
guarded :: BExp -> Code -> Code
guarded b block = bcomp b False (length block + 1) ++ block

skipOver :: Code -> Code
skipOver block = JMP (length block) : block

repeated :: Code -> Code
repeated block = block ++ [JMP (negate (length block + 1))]

ccomp :: Com -> [Instr]
ccomp com = case com of
  SKIP -> []
  Assign x a -> aOnto a [STORE x]
  Seq a b -> concatMap ccomp [a, b]
  If b yes no -> guarded b (ccomp yes) ++ skipOver (ccomp no)
  While b body -> repeated (guarded b (ccomp body))
