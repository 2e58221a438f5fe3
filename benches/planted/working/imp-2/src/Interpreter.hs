module Interpreter (AExp (..), BExp (..), Com (..), aval, bval, eval) where

import qualified Data.Map as M
import Machine

data AExp = N Val | V Vname | Plus AExp AExp deriving (Eq, Read, Show)
data BExp = Bc Bool | Not BExp | And BExp BExp | Less AExp AExp deriving (Eq, Read, Show)
data Com = Assign Vname AExp | Seq Com Com | If BExp Com Com | While BExp Com | SKIP deriving (Eq, Read, Show)

aval :: AExp -> State -> Val
aval e mem = case e of
  N n -> n
  V x -> mem M.! x
  Plus l r -> sum (map (`aval` mem) [l, r])

bval :: BExp -> State -> Bool
bval e mem = case e of
  Bc t -> t
  Not p -> not (bval p mem)
  And p q -> all (`bval` mem) [p, q]
  Less l r -> compare (aval l mem) (aval r mem) == LT

eval :: Com -> State -> State
eval com = case com of
  SKIP -> id
  Assign x e -> \mem -> M.insert x (aval e mem) mem
  Seq p q -> eval q . eval p
  If g p q -> \mem -> if bval g mem then eval p mem else eval q mem
  While g p -> until (not . bval g) (eval p)
