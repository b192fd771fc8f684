;; The twin of fib.lua.
(module
  (import "host" "print" (func $print (param i32)))

  (func $fib (param $n i32) (result i32)
    (if (i32.lt_s (local.get $n) (i32.const 2))
      (then (return (local.get $n))))
    (i32.add
      (call $fib (i32.sub (local.get $n) (i32.const 1)))
      (call $fib (i32.sub (local.get $n) (i32.const 2)))))

  (func (export "main")
    (call $print (call $fib (i32.const 32)))))
