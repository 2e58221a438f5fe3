module Interpreter where

import Data.Map
import Machine

data AExp = N Int | V Vname | Plus AExp AExp
  deriving (Eq, Read, Show)

data BExp = Bc Bool | Not BExp | And BExp BExp | Less AExp AExp
  deriving (Eq, Read, Show)

data Com = Assign Vname AExp | Seq Com Com | If BExp Com Com | While BExp Com | SKIP
  deriving (Eq, Read, Show)

aval :: AExp -> State -> Val
aval (N x) s = x
aval (V v) s = s ! v
aval (Plus a1 a2) s = (aval a1 s) + (aval a2 s)

bval :: BExp -> State -> Bool
bval (Bc True) s = True
bval (Bc False) s = False
bval (Not b) s = if bval b s then False else True
bval (And b1 b2) s
  | bval b1 s == True && bval b2 s == True = True
  | otherwise = False
bval (Less a1 a2) s = (aval a1 s) < (aval a2 s)

eval :: Com -> State -> State
eval (Assign v a) s = insert v (aval a s) s
eval (Seq c1 c2) s =
  let s1 = eval c1 s
      s2 = eval c2 s1
  in s2
eval (If b c1 c2) s
  | bval b s == True = eval c1 s
  | otherwise = eval c2 s
eval (While b c) s
  | bval b s == True = eval (While b c) (eval c s)
  | otherwise = s
eval SKIP s = s
