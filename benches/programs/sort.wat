;; The twin of sort.lua.
(module
  (import "host" "print" (func $print (param i32)))
  (memory 1)

  ;; The items are the words at the start of the memory, and positions are their addresses.
  (func $quicksort (param $low i32) (param $high i32)
    (local $pivot i32) (local $i i32) (local $j i32) (local $held i32)
    (if (i32.ge_s (local.get $low) (local.get $high))
      (then (return)))

    (i32.shr_s (i32.add (local.get $low) (local.get $high)) (i32.const 3))
    (local.set $pivot (i32.load (i32.shl (i32.const 2))))
    (local.set $i (local.get $low))
    (local.set $j (local.get $high))
    (loop $partition
      (if (i32.lt_s (i32.load (local.get $i)) (local.get $pivot))
        (then
          (loop $up
            (local.set $i (i32.add (local.get $i) (i32.const 4)))
            (br_if $up (i32.lt_s (i32.load (local.get $i)) (local.get $pivot))))))
      (if (i32.gt_s (i32.load (local.get $j)) (local.get $pivot))
        (then
          (loop $down
            (local.set $j (i32.sub (local.get $j) (i32.const 4)))
            (br_if $down (i32.gt_s (i32.load (local.get $j)) (local.get $pivot))))))
      (if (i32.le_s (local.get $i) (local.get $j))
        (then
          (local.set $held (i32.load (local.get $i)))
          (i32.store (local.get $i) (i32.load (local.get $j)))
          (i32.store (local.get $j) (local.get $held))
          (local.set $i (i32.add (local.get $i) (i32.const 4)))
          (local.set $j (i32.sub (local.get $j) (i32.const 4)))))
      (br_if $partition (i32.le_s (local.get $i) (local.get $j))))

    (call $quicksort (local.get $low) (local.get $j))
    (call $quicksort (local.get $i) (local.get $high)))

  (func (export "main")
    (local $seed i32) (local $digest i32) (local $rounds i32) (local $i i32)
    (local.set $seed (i32.const 1))
    (loop $round
      (local.set $i (i32.const 0))
      (loop $fill
        (i32.add (i32.mul (local.get $seed) (i32.const 75)) (i32.const 74))
        (local.set $seed (i32.rem_s (i32.const 65537)))
        (i32.store (local.get $i) (local.get $seed))
        (local.set $i (i32.add (local.get $i) (i32.const 4)))
        (br_if $fill (i32.lt_s (local.get $i) (i32.const 16000))))

      (call $quicksort (i32.const 0) (i32.const 15996))

      (local.set $i (i32.const 0))
      (loop $sum
        (i32.add (i32.mul (local.get $digest) (i32.const 31)) (i32.load (local.get $i)))
        (local.set $digest (i32.rem_s (i32.const 1000003)))
        (local.set $i (i32.add (local.get $i) (i32.const 4)))
        (br_if $sum (i32.lt_s (local.get $i) (i32.const 16000))))

      (local.set $rounds (i32.add (local.get $rounds) (i32.const 1)))
      (br_if $round (i32.lt_s (local.get $rounds) (i32.const 70))))
    (call $print (local.get $digest))))
