;; The twin of collatz.lua.
(module
  (import "host" "print" (func $print (param i32)))

  (func (export "main")
    (local $best i32) (local $n i32) (local $x i32) (local $steps i32)
    (local.set $n (i32.const 1))
    (loop $start
      (local.set $x (local.get $n))
      (local.set $steps (i32.const 0))
      (if (i32.ne (local.get $x) (i32.const 1))
        (then
          (loop $step
            (if (i32.eqz (i32.rem_s (local.get $x) (i32.const 2)))
              (then (local.set $x (i32.div_s (local.get $x) (i32.const 2))))
              (else (local.set $x (i32.add (i32.mul (local.get $x) (i32.const 3)) (i32.const 1)))))
            (local.set $steps (i32.add (local.get $steps) (i32.const 1)))
            (br_if $step (i32.ne (local.get $x) (i32.const 1))))))
      (if (i32.gt_s (local.get $steps) (local.get $best))
        (then (local.set $best (local.get $steps))))
      (local.set $n (i32.add (local.get $n) (i32.const 1)))
      (br_if $start (i32.lt_s (local.get $n) (i32.const 40000))))
    (call $print (local.get $best))))
