"""From a roster to tables that mirror it on every trait, under the rules that its columns state."""
