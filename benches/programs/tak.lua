-- Takeuchi's function: recursion with three arguments, where results become arguments.

---@param x integer
---@param y integer
---@param z integer
---@return integer
local function tak(x, y, z)
  if y < x then
    return tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y))
  end
  return z
end

print(tak(24, 16, 8))
