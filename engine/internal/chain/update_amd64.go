package chain

import "golang.org/x/sys/cpu"

// update is updatePortably with fused multiplications, which gonum does not use.
func (f *front) update(lo, hi int) {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		f.updatePortably(lo, hi)
		return
	}
	s, tiles := f.stride, (f.size-hi)/tileColumns+1
	for i := hi; i < f.size; i += tileRows {
		addProducts(&f.cells[i*s+hi], &f.cells[i*s+lo], &f.cells[lo*s+hi], s, hi-lo, tiles)
	}
}

// addProducts does c += a·b for a row of tiles, where a has depth columns. All three have the same stride.
//
//go:noescape
func addProducts(c, a, b *float64, stride, depth, tiles int)
