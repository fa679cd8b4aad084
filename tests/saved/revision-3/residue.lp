min
 cost: x
st
 order: x >= 50
 capacity: x <= 40
 fix1: y >= 0.30000000000000004
 fix2: y <= 0.3
end
