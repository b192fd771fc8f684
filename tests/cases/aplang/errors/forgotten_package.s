; A name before a dot is a class unless `.package` says otherwise, and the error says so.
;
; $ bcasm case.s geo.s --message-format json 2>&1 | grep -o '"fixes":[^]]*]\|"help: [^"]*"'
; $ bcasm case.s

.target aplang
.method main()
    call geo.flat.area()
    const 1
    call host.println(i32)
.end

;--- geo.s
.target aplang
.method geo.flat.area()
.end
