# A cache with one owner.
vars
  invalid shared owner
rules
  invalid >= 1, owner = 0 -> invalid' = invalid - 1, shared' = shared + 1;
  invalid >= 1 -> invalid' = invalid + shared + owner - 1, shared' = 0, owner' = 1;
  shared in [1, 3] -> shared' = shared - 1, invalid' = invalid + 1;
init
  invalid >= 1, shared = 0, owner = 0
target
  owner >= 2
  owner >= 1, shared >= 1
invariants
  owner = 1, shared = 1
