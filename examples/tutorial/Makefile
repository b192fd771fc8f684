main.waccc: main.bco math.bca
	bcasm main.bco math.bca -o $@

math.bca: gcd.bco lcm.bco
	bcasm ar gcd.bco lcm.bco -o $@

%.bco: %.s
	bcasm -c $< -o $@ --depfile $*.d

-include main.d gcd.d lcm.d
