\ netfix: constraint a min_lower=2
\ netfix: constraint b max_upper=25
min
 x
st
 a: x>=20
 b: x<=3
end
