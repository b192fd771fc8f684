-- Walks a list of 300 shapes of three classes, with two virtual calls for each, 3,000 times over.

---@class Shape
---@field next Shape?
---@field width integer
---@field height integer
---@field area fun(self: Shape): integer
---@field grow fun(self: Shape)

local Rectangle = {}
Rectangle.__index = Rectangle

---@return integer
function Rectangle:area()
  return self.width * self.height
end

function Rectangle:grow()
  self.width = self.width % 100 + 1
end

local Triangle = {}
Triangle.__index = Triangle

---@return integer
function Triangle:area()
  return self.width * self.height // 2
end

function Triangle:grow()
  self.height = self.height % 50 + 2
end

local Square = {}
Square.__index = Square

---@return integer
function Square:area()
  return self.width * self.width
end

function Square:grow()
  self.width = self.width % 30 + 3
end

---@type Shape?
local first = nil
for i = 1, 100 do
  first = setmetatable({ next = first, width = i, height = i + 1 }, Rectangle)
  first = setmetatable({ next = first, width = i, height = i + 1 }, Triangle)
  first = setmetatable({ next = first, width = i, height = i + 1 }, Square)
end

local total = 0
for _ = 1, 3000 do
  local shape = first
  while shape do
    shape:grow()
    total = (total + shape:area()) % 1000003
    shape = shape.next
  end
end
print(total)
