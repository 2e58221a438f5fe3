module Machine where

import Data.Map

type Vname = String
type Val = Int
type State = Map Vname Val
data Instr = LOADI Val
           | LOAD Vname
           | ADD
           | STORE Vname
           | JMP Int
           | JMPLESS Int
           | JMPGE Int
           deriving (Eq, Read, Show)
type Stack = [Val]
type Config = (Int, State, Stack)

popTwo :: Stack -> Stack
popTwo stk = tail (tail stk)

iexec :: Instr -> Config -> Config
iexec (LOADI x) (c, s, stk) = (c + 1, s, [x] ++ stk)
iexec (LOAD v) (c, s, stk) = (c + 1, s, [s ! v] ++ stk)
iexec ADD (c, s, stk) = (c + 1, s, [stk !! 0 + stk !! 1] ++ popTwo stk)
iexec (STORE v) (c, s, stk) = (c + 1, insert v (head stk) s, tail stk)
iexec (JMP i) (c, s, stk) = (c + i + 1, s, stk)
iexec (JMPLESS i) (c, s, stk) =
    if stk !! 1 < stk !! 0
        then (c + i + 1, s, popTwo stk)
        else (c + 1, s, popTwo stk)
iexec (JMPGE i) (c, s, stk) =
    if stk !! 1 >= stk !! 0
        then (c + i + 1, s, popTwo stk)
        else (c + 1, s, popTwo stk)

exec :: [Instr] -> Config -> Config
exec [] conf = conf
exec xs (c, s, stk) =
    if c >= 0 && c < length xs
        then exec xs (iexec (xs !! c) (c, s, stk))
        else (c, s, stk)
