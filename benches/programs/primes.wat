;; The twin of primes.lua.
(module
  (import "host" "print" (func $print (param i32)))

  (func $is_prime (param $n i32) (result i32)
    (local $divisor i32)
    (local.set $divisor (i32.const 2))
    (if (i32.le_s (i32.const 4) (local.get $n))
      (then
        (loop $try
          (if (i32.eqz (i32.rem_s (local.get $n) (local.get $divisor)))
            (then (return (i32.const 0))))
          (local.set $divisor (i32.add (local.get $divisor) (i32.const 1)))
          (br_if $try
            (i32.le_s (i32.mul (local.get $divisor) (local.get $divisor)) (local.get $n))))))
    (i32.const 1))

  (func (export "main")
    (local $count i32) (local $n i32)
    (local.set $n (i32.const 2))
    (loop $next
      (if (call $is_prime (local.get $n))
        (then (local.set $count (i32.add (local.get $count) (i32.const 1)))))
      (local.set $n (i32.add (local.get $n) (i32.const 1)))
      (br_if $next (i32.lt_s (local.get $n) (i32.const 250000))))
    (call $print (local.get $count))))
