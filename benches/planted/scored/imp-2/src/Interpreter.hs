{-# LANGUAGE LambdaCase #-}
module Interpreter (AExp (..), BExp (..), Com (..), aval, bval, eval) where

import Control.Arrow ((>>>))
import Data.Bool (bool)
import qualified Data.Map as M
import Machine (State, Val, Vname)

data AExp = N Val | V Vname | Plus AExp AExp deriving (Eq, Show, Read)
data BExp = Bc Bool | Not BExp | And BExp BExp | Less AExp AExp deriving (Eq, Show, Read)
data Com
  = Assign Vname AExp | Seq Com Com | If BExp Com Com | While BExp Com | SKIP
  deriving (Eq, Show, Read)

aval :: AExp -> State -> Val
aval = \case
  N v      -> const v
  V x      -> (M.! x)
  Plus l r -> (+) <$> aval l <*> aval r

bval :: BExp -> State -> Bool
bval = \case
  Bc t     -> const t
  Not p    -> not . bval p
  And p q  -> (&&) <$> bval p <*> bval q
  Less l r -> (<) <$> aval l <*> aval r

eval :: Com -> State -> State
eval = \case
  SKIP       -> id
  Assign x e -> aval e >>= M.insert x
  Seq c d    -> eval c >>> eval d
  If p c d   -> bval p >>= eval . bool d c
  While p c  -> until (not . bval p) (eval c)
