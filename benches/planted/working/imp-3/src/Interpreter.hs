module Interpreter where

import qualified Data.Map as Map
import Machine

data AExp = N Int
          | V Vname
          | Plus AExp AExp
          deriving (Eq, Read, Show)

data BExp = Bc Bool
          | Not BExp
          | And BExp BExp
          | Less AExp AExp
          deriving (Eq, Read, Show)

data Com = Assign Vname AExp
         | Seq Com Com
         | If BExp Com Com
         | While BExp Com
         | SKIP
         deriving (Eq, Read, Show)

aval :: AExp -> State -> Val
aval (N n) _ = n
aval (V v) state = state Map.! v
aval (Plus (N n) (N m)) _ = n + m
aval (Plus (N n) (V v)) state = n + state Map.! v
aval (Plus (V v) (V w)) state = state Map.! v + state Map.! w
aval (Plus left right) state = aval left state + aval right state

bval :: BExp -> State -> Bool
bval expr state =
  case expr of
    Bc value -> value
    Not inner -> not (bval inner state)
    And left right ->
      if bval left state
        then bval right state
        else False
    Less left right ->
      if aval left state >= aval right state
        then False
        else True

eval :: Com -> State -> State
eval (Assign v (N n)) state = Map.insert v n state
eval (Assign v expr) state = Map.insert v (aval expr state) state
eval (Seq SKIP second) state = eval second state
eval (Seq first second) state = eval second (eval first state)
eval (If cond yes no) state =
  case bval cond state of
    True -> eval yes state
    False -> eval no state
eval (While cond body) state =
  case bval cond state of
    True -> eval (Seq body (While cond body)) state
    False -> state
eval SKIP state = state
