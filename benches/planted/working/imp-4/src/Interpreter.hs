module Interpreter where

import Data.List (foldl')
import qualified Data.Map as M
import Machine (State, Val, Vname)

data AExp = N Int | V Vname | Plus AExp AExp
  deriving (Eq, Read, Show)

data BExp = Bc Bool | Not BExp | And BExp BExp | Less AExp AExp
  deriving (Eq, Read, Show)

data Com = Assign Vname AExp | Seq Com Com | If BExp Com Com | While BExp Com | SKIP
  deriving (Eq, Read, Show)

aval :: AExp -> State -> Val
aval expr s = go 0 expr
  where
    go acc (N n) = acc + n
    go acc (V x) = acc + s M.! x
    go acc (Plus l r) = go (go acc l) r

bval :: BExp -> State -> Bool
bval (Bc b) _ = b
bval (Not b) s = not $ bval b s
bval (And l r) s = all (`bval` s) [l, r]
bval (Less l r) s = compare (aval l s) (aval r s) == LT

-- | The commands of a sequence, in order.
flatten :: Com -> [Com]
flatten (Seq a b) = flatten a ++ flatten b
flatten c = [c]

choose :: BExp -> State -> a -> a -> a
choose b s yes no = if bval b s then yes else no

loop :: BExp -> Com -> State -> State
loop b body s
  | bval b s = loop b body next
  | otherwise = s
  where next = eval body s

eval :: Com -> State -> State
eval SKIP s = s
eval (Assign x a) s = M.insert x (aval a s) s
eval c@(Seq _ _) s = foldl' (flip eval) s (flatten c)
eval (If b yes no) s = eval (choose b s yes no) s
eval (While b body) s = loop b body s
