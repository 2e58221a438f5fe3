module Machine (Vname, Val, State, Stack, Config, Instr (..), iexec, exec) where

import Data.Map (Map)
import qualified Data.Map as M

type Vname  = String
type Val    = Int
type State  = Map Vname Val
type Stack  = [Val]
type Config = (Int, State, Stack)

data Instr
  = LOADI Val | LOAD Vname | ADD | STORE Vname
  | JMP Int | JMPLESS Int | JMPGE Int
  deriving (Eq, Show, Read)

advance :: Int -> Config -> Config
advance k (ip, mem, vs) = (ip + k, mem, vs)

push :: Val -> Config -> Config
push v (ip, mem, vs) = (ip, mem, v : vs)

pop :: (Val -> Config -> Config) -> Config -> Config
pop k (ip, mem, v : vs) = k v (ip, mem, vs)
pop _ _                 = error "stack underflow"

branch :: (Val -> Val -> Bool) -> Int -> Config -> Config
branch rel k = pop $ \top -> pop $ \below ->
  if below `rel` top then advance k else id

iexec :: Instr -> Config -> Config
iexec instr = advance 1 . case instr of
  LOADI v   -> push v
  LOAD x    -> \cfg@(_, mem, _) -> push (mem M.! x) cfg
  ADD       -> pop $ \r -> pop $ \l -> push (l + r)
  STORE x   -> pop $ \v (ip, mem, vs) -> (ip, M.singleton x v <> mem, vs)
  JMP k     -> advance k
  JMPLESS k -> branch (<) k
  JMPGE k   -> branch (>=) k

exec :: [Instr] -> Config -> Config
exec prog = go
  where
    rom = M.fromList (zip [0 ..] prog)
    go cfg@(ip, _, _) = maybe cfg (go . flip iexec cfg) (M.lookup ip rom)
