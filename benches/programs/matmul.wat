;; The twin of matmul.lua.
(module
  (import "host" "print" (func $print (param i32)))
  (memory 1)
  (global $unused (mut i32) (i32.const 0))

  ;; Returns the address of 60 words that are not yet in use.
  (func $new_array (result i32)
    (global.get $unused)
    (global.set $unused (i32.add (global.get $unused) (i32.const 240))))

  (func $new_matrix (param $seed i32) (result i32)
    (local $matrix i32) (local $row i32) (local $i i32) (local $j i32)
    (local.set $matrix (call $new_array))
    (loop $rows
      (local.set $row (call $new_array))
      (i32.store
        (i32.add (local.get $matrix) (i32.shl (local.get $i) (i32.const 2)))
        (local.get $row))
      (local.set $i (i32.add (local.get $i) (i32.const 1)))
      (local.set $j (i32.const 0))
      (loop $cells
        (i32.add (local.get $row) (i32.shl (local.get $j) (i32.const 2)))
        (local.set $j (i32.add (local.get $j) (i32.const 1)))
        (i32.add (i32.mul (local.get $j) (local.get $seed)) (local.get $i))
        (i32.add (i32.mul (local.get $i)) (local.get $j))
        (i32.store (i32.rem_s (i32.const 1009)))
        (br_if $cells (i32.lt_s (local.get $j) (i32.const 60))))
      (br_if $rows (i32.lt_s (local.get $i) (i32.const 60))))
    (local.get $matrix))

  ;; The counters are offsets in bytes.
  (func $multiply (param $left i32) (param $right i32) (param $product i32)
    (local $left_row i32) (local $product_row i32) (local $total i32)
    (local $i i32) (local $j i32) (local $k i32)
    (loop $rows
      (local.set $left_row (i32.load (i32.add (local.get $left) (local.get $i))))
      (local.set $product_row (i32.load (i32.add (local.get $product) (local.get $i))))
      (local.set $j (i32.const 0))
      (loop $cells
        (local.set $total (i32.const 0))
        (local.set $k (i32.const 0))
        (loop $terms
          (i32.load (i32.add (local.get $left_row) (local.get $k)))
          (i32.load (i32.add (local.get $right) (local.get $k)))
          (i32.mul (i32.load (i32.add (local.get $j))))
          (local.set $total (i32.add (local.get $total)))
          (local.set $k (i32.add (local.get $k) (i32.const 4)))
          (br_if $terms (i32.lt_s (local.get $k) (i32.const 240))))
        (i32.store
          (i32.add (local.get $product_row) (local.get $j))
          (i32.rem_s (local.get $total) (i32.const 1009)))
        (local.set $j (i32.add (local.get $j) (i32.const 4)))
        (br_if $cells (i32.lt_s (local.get $j) (i32.const 240))))
      (local.set $i (i32.add (local.get $i) (i32.const 4)))
      (br_if $rows (i32.lt_s (local.get $i) (i32.const 240)))))

  (func (export "main")
    (local $left i32) (local $right i32) (local $spare i32) (local $rounds i32)
    (local $digest i32) (local $i i32) (local $j i32)
    (local.set $left (call $new_matrix (i32.const 3)))
    (local.set $right (call $new_matrix (i32.const 7)))
    (local.set $spare (call $new_matrix (i32.const 0)))
    (loop $round
      (call $multiply (local.get $left) (local.get $right) (local.get $spare))
      (call $multiply (local.get $spare) (local.get $right) (local.get $left))
      (local.set $rounds (i32.add (local.get $rounds) (i32.const 1)))
      (br_if $round (i32.lt_s (local.get $rounds) (i32.const 25))))

    (loop $rows
      (local.set $j (i32.const 0))
      (loop $cells
        (i32.mul (local.get $digest) (i32.const 31))
        (i32.load (i32.add (local.get $left) (local.get $i)))
        (i32.add (i32.load (i32.add (local.get $j))))
        (local.set $digest (i32.rem_s (i32.const 1000003)))
        (local.set $j (i32.add (local.get $j) (i32.const 4)))
        (br_if $cells (i32.lt_s (local.get $j) (i32.const 240))))
      (local.set $i (i32.add (local.get $i) (i32.const 4)))
      (br_if $rows (i32.lt_s (local.get $i) (i32.const 240))))
    (call $print (local.get $digest))))
