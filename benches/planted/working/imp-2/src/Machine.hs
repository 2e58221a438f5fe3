module Machine (Vname, Val, State, Instr (..), Stack, Config, iexec, exec) where

import qualified Data.Map as M

type Vname = String
type Val = Int
type State = M.Map Vname Val
type Stack = [Val]
type Config = (Int, State, Stack)

data Instr = LOADI Val | LOAD Vname | ADD | STORE Vname | JMP Int | JMPLESS Int | JMPGE Int
  deriving (Eq, Read, Show)

advance :: Int -> Config -> Config
advance k (pc, mem, vs) = (pc + k, mem, vs)

push :: Val -> Config -> Config
push v (pc, mem, vs) = (pc, mem, v : vs)

pop :: Config -> (Val, Config)
pop (pc, mem, v : vs) = (v, (pc, mem, vs))
pop _ = error "empty stack"

branch :: (Val -> Val -> Bool) -> Int -> Config -> Config
branch rel k cfg
  | rel below top = advance k popped
  | otherwise = popped
  where
    (top, once) = pop cfg
    (below, popped) = pop once

iexec :: Instr -> Config -> Config
iexec instr cfg@(_, mem, _) = advance 1 $ case instr of
  LOADI n -> push n cfg
  LOAD x -> push (mem M.! x) cfg
  ADD ->
    let (a, c1) = pop cfg
        (b, c2) = pop c1
     in push (a + b) c2
  STORE x ->
    let (v, (pc, _, vs)) = pop cfg
     in (pc, M.union (M.singleton x v) mem, vs)
  JMP k -> advance k cfg
  JMPLESS k -> branch (<) k cfg
  JMPGE k -> branch (>=) k cfg

exec :: [Instr] -> Config -> Config
exec prog = until halted step
  where
    halted (pc, _, _) = pc < 0 || pc >= length prog
    step cfg@(pc, _, _) = iexec (prog !! pc) cfg
