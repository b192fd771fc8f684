-- What examples/hello.s prints.
print("Hello, world!")
for n = 3, 1, -1 do print(n * n) end
