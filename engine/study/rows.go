package study

// A table holds the rows of a CSV file, as settings take them.
type table struct {
	names []string
	rows  [][]string
}
