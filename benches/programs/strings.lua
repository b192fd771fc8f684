-- Builds 100,000 short strings from pieces and a number, and hashes the bytes of each.
local byte = string.byte

---@param text string
---@param seed integer
---@return integer
local function hash(text, seed)
  for i = 1, #text do
    seed = (seed * 31 + byte(text, i)) % 1000003
  end
  return seed
end

local digest = 0
local length = 0
for n = 1, 100000 do
  local text = "item " .. n .. " of the list"
  digest = hash(text, digest)
  length = length + #text
end
print(digest)
print(length)
