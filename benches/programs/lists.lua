-- Makes 60 linked lists of 300 pseudo-random numbers by insertion in order, and then maps each to
-- a new, reversed list 40 times over.

---@class Node
---@field value integer
---@field next Node?

---Puts a value into a sorted list, whose first node holds a value below all others.
---@param list Node
---@param value integer
local function insert(list, value)
  local after = list.next
  while after and after.value < value do
    list = after
    after = list.next
  end
  list.next = { value = value, next = after }
end

---Returns a new list in the opposite order, with every value one greater.
---@param list Node?
---@return Node?
local function reverse_and_increment(list)
  local result = nil
  while list do
    result = { value = list.value + 1, next = result }
    list = list.next
  end
  return result
end

local seed = 1
local digest = 0
for _ = 1, 60 do
  ---@type Node?
  local list = { value = -1, next = nil }
  for _ = 1, 300 do
    seed = (seed * 75 + 74) % 65537
    insert(list, seed)
  end
  for _ = 1, 40 do
    list = reverse_and_increment(list)
  end
  while list do
    digest = (digest * 31 + list.value) % 1000003
    list = list.next
  end
end
print(digest)
