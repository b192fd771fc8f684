; The smallest frames.

.target aplang

.method main()
    call main
.end
