min
 t
st
 l: 10 t>=30
bounds
 t<=1
general
 t
end
