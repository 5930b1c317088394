package kind

var shapeNames = []string{"constant", "exp", "uniform", "erlang", "hyperexp"}
