-- Builds 40 full binary trees of depth 12 and counts their nodes, while one of depth 14 stays alive.

---@class Tree
---@field left Tree?
---@field right Tree?

---@param depth integer
---@return Tree
local function build(depth)
  if depth == 0 then
    return { left = nil, right = nil }
  end
  return { left = build(depth - 1), right = build(depth - 1) }
end

---@param tree Tree
---@return integer
local function count(tree)
  if not tree.left then
    return 1
  end
  return 1 + count(tree.left) + count(tree.right)
end

local lasting = build(14)
local total = 0
for _ = 1, 40 do
  total = total + count(build(12))
end
print(total)
print(count(lasting))
