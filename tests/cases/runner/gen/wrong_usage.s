; `gen` needs a target, a seed and a size within its limit.
;
; $ bcasm gen --seed 1
; $ bcasm gen --target wacc
; $ bcasm gen --target wacc --seed 1 --size 10001
