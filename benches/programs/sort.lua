-- Fills an array with 4,000 pseudo-random numbers and sorts it with quicksort, 70 times over.
local SIZE <const> = 4000

---@param items integer[]
---@param low integer
---@param high integer
local function quicksort(items, low, high)
  if low >= high then
    return
  end

  local pivot = items[(low + high) // 2]
  local i = low
  local j = high
  while i <= j do
    while items[i] < pivot do
      i = i + 1
    end
    while items[j] > pivot do
      j = j - 1
    end
    if i <= j then
      items[i], items[j] = items[j], items[i]
      i = i + 1
      j = j - 1
    end
  end

  quicksort(items, low, j)
  quicksort(items, i, high)
end

local items = {}
local seed = 1
local digest = 0
for _ = 1, 70 do
  for i = 1, SIZE do
    seed = (seed * 75 + 74) % 65537
    items[i] = seed
  end
  quicksort(items, 1, SIZE)
  for i = 1, SIZE do
    digest = (digest * 31 + items[i]) % 1000003
  end
end
print(digest)
