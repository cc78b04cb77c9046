"""An engineer's changes to a test, and the results that follow from them."""
