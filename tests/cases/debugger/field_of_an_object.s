; A field cannot be named, and the error says how to see it.
;
; $ bcasm debug case.s < commands

.target wickit

.func main()
    .var item
    new
    store item
    load item
    iconst 4
    setprop price
done:
    return
.end

;--- commands
break done
run
print item.price
print *item
print other.price
