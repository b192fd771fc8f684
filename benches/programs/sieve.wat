;; The twin of sieve.lua.
(module
  (import "host" "print" (func $print (param i32)))
  (memory 1)

  ;; Byte n of the memory says whether n is a candidate.
  (func (export "main")
    (local $found i32) (local $rounds i32) (local $n i32) (local $multiple i32)
    (loop $round
      (local.set $n (i32.const 1))
      (loop $fill
        (i32.store8 (local.get $n) (i32.const 1))
        (local.set $n (i32.add (local.get $n) (i32.const 1)))
        (br_if $fill (i32.lt_s (local.get $n) (i32.const 50000))))

      (local.set $n (i32.const 2))
      (loop $candidate
        (if (i32.load8_u (local.get $n))
          (then
            (local.set $found (i32.add (local.get $found) (i32.const 1)))
            (local.set $multiple (i32.add (local.get $n) (local.get $n)))
            (if (i32.lt_s (local.get $multiple) (i32.const 50000))
              (then
                (loop $strike
                  (i32.store8 (local.get $multiple) (i32.const 0))
                  (local.set $multiple (i32.add (local.get $multiple) (local.get $n)))
                  (br_if $strike (i32.lt_s (local.get $multiple) (i32.const 50000))))))))
        (local.set $n (i32.add (local.get $n) (i32.const 1)))
        (br_if $candidate (i32.lt_s (local.get $n) (i32.const 50000))))

      (local.set $rounds (i32.add (local.get $rounds) (i32.const 1)))
      (br_if $round (i32.lt_s (local.get $rounds) (i32.const 60))))
    (call $print (local.get $found))))
