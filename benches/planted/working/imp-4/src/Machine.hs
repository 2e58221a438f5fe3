module Machine where

import Data.Map (Map)
import qualified Data.Map as M

type Vname = String
type Val = Int
type State = Map Vname Val

data Instr = LOADI Val | LOAD Vname | ADD | STORE Vname | JMP Int | JMPLESS Int | JMPGE Int
  deriving (Eq, Read, Show)

type Stack = [Val]
type Config = (Int, State, Stack)

advance :: Int -> Config -> Config
advance by (pc, s, stk) = (pc + by, s, stk)

push :: Val -> Config -> Config
push v (pc, s, stk) = (pc, s, v : stk)

pop :: Config -> (Val, Config)
pop (pc, s, v : stk) = (v, (pc, s, stk))
pop _ = error "stack underflow"

-- | The two topmost values, the deeper one first.
popPair :: Config -> (Val, Val, Config)
popPair cfg = (below, top, cfg2)
  where
    (top, cfg1) = pop cfg
    (below, cfg2) = pop cfg1

fetch :: Vname -> Config -> Val
fetch x (_, s, _) = s M.! x

bind :: Vname -> Val -> Config -> Config
bind x v (pc, s, stk) = (pc, M.union (M.singleton x v) s, stk)

branchOn :: (Val -> Val -> Bool) -> Int -> Config -> Config
branchOn holds offset cfg
  | holds a b = advance offset rest
  | otherwise = rest
  where (a, b, rest) = popPair cfg

-- | What an instruction does, apart from the usual increment.
effect :: Instr -> Config -> Config
effect (LOADI v) = push v
effect (LOAD x) = \cfg -> push (fetch x cfg) cfg
effect ADD = \cfg -> let (a, b, rest) = popPair cfg in push (a + b) rest
effect (STORE x) = uncurry (bind x) . pop
effect (JMP i) = advance i
effect (JMPLESS i) = branchOn (<) i
effect (JMPGE i) = branchOn (>=) i

iexec :: Instr -> Config -> Config
iexec instr = advance 1 . effect instr

exec :: [Instr] -> Config -> Config
exec code = until halted step
  where
    halted (pc, _, _) = pc < 0 || pc >= length code
    step cfg@(pc, _, _) = iexec (code !! pc) cfg
