-- Finds the longest Collatz sequence that starts below 40,000.
local best = 0
for n = 1, 39999 do
  local x = n
  local steps = 0
  while x ~= 1 do
    if x % 2 == 0 then
      x = x // 2
    else
      x = 3 * x + 1
    end
    steps = steps + 1
  end
  if steps > best then
    best = steps
  end
end
print(best)
