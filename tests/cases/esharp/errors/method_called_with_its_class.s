; A class adds nothing to the name of its method. Only a class that has the method gets the help.
;
; $ bcasm case.s

.target esharp

.class Car
    .func start()
        ret
    .end
.end

.func main()
    call Car.start
    call Car#start
    call Boat#start
    ret
.end
