//go:build !amd64

package chain

func (f *front) update(lo, hi int) { f.updatePortably(lo, hi) }
