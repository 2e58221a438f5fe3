{-# LANGUAGE FlexibleInstances #-}
{-# LANGUAGE FunctionalDependencies #-}

-- | Lets the correct functions that stand in for a project's own use its states, of whichever type they are.
module Whilecheck.Store (Store (..)) where

import qualified Data.Map as Map
import Data.Maybe (fromMaybe)

class Store state value | state -> value where
  fetch :: String -> state -> value
  store :: String -> value -> state -> state

instance Store (Map.Map String value) value where
  fetch = flip (Map.!)
  store = Map.insert

instance Store [(String, value)] value where
  fetch name = fromMaybe (error ("no variable " ++ name)) . lookup name
  store name value = ((name, value) :) . filter ((/= name) . fst)
