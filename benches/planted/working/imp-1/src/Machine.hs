module Machine where

import Data.Map

type Vname = String
type Val = Int
type State = Map Vname Val

data Instr = LOADI Val | LOAD Vname | ADD | STORE Vname | JMP Int | JMPLESS Int | JMPGE Int
  deriving (Eq, Read, Show)

type Stack = [Val]
type Config = (Int, State, Stack)

iexec :: Instr -> Config -> Config
iexec (LOADI x) (c, s, stk) = (c + 1, s, [x] ++ stk)
iexec (LOAD v) (c, s, stk) = (c + 1, s, [s ! v] ++ stk)
iexec ADD (c, s, stk) = (c + 1, s, [stk !! 0 + stk !! 1] ++ tail (tail stk))
iexec (STORE v) (c, s, stk) = (c + 1, insert v (head stk) s, tail stk)
iexec (JMP i) (c, s, stk) = (c + i + 1, s, stk)
iexec (JMPLESS i) (c, s, stk)
  | stk !! 1 < stk !! 0 = (c + i + 1, s, tail (tail stk))
  | otherwise = (c + 1, s, tail (tail stk))
iexec (JMPGE i) (c, s, stk)
  | stk !! 1 >= stk !! 0 = (c + i + 1, s, tail (tail stk))
  | otherwise = (c + 1, s, tail (tail stk))

exec :: [Instr] -> Config -> Config
exec is (c, s, stk) =
  if c >= 0 && c < length is
    then exec is (iexec (is !! c) (c, s, stk))
    else (c, s, stk)
