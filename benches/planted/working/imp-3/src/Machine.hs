module Machine where

import qualified Data.Map as Map

type Vname = String
type Val = Int
type State = Map.Map Vname Val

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

-- runs one instruction
iexec :: Instr -> Config -> Config
iexec instr (counter, state, stack) =
  case instr of
    LOADI x -> (counter + 1, state, x : stack)
    LOAD v ->
      case Map.lookup v state of
        Just x -> (counter + 1, state, x : stack)
        Nothing -> error ("no variable " ++ v)
    ADD ->
      let first = head stack
          second = head (tail stack)
      in (counter + 1, state, (first + second) : drop 2 stack)
    STORE v ->
      let newState = Map.insert v (head stack) state
      in (counter + 1, newState, drop 1 stack)
    JMP i -> (counter + 1 + i, state, stack)
    JMPLESS i ->
      let x = head stack
          y = head (tail stack)
      in if y < x
           then (counter + 1 + i, state, drop 2 stack)
           else (counter + 1, state, drop 2 stack)
    JMPGE i ->
      let x = head stack
          y = head (tail stack)
      in if y >= x
           then (counter + 1 + i, state, drop 2 stack)
           else (counter + 1, state, drop 2 stack)

-- runs the whole list
exec :: [Instr] -> Config -> Config
exec [] config = config
exec instrs (counter, state, stack)
  | counter < 0 = (counter, state, stack)
  | counter >= length instrs = (counter, state, stack)
  | otherwise = exec instrs (iexec (instrs !! counter) (counter, state, stack))
