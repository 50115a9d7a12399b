package grid

// resampler joins a fine lattice to a coarse one by multilinear weights. Interpolation carries values up, and its
// transpose spreads masses down. From pairs of cells that is quadratic subdivision, so second differences stay smooth.
type resampler[T number] struct {
	fine, coarse lattice
	between      [3][]between[T]
}

// between places a fine node between two coarse ones.
type between[T number] struct {
	before, after int32
	share         T
}

func newResampler[T number](fine, coarse lattice) *resampler[T] {
	r := &resampler[T]{fine: fine, coarse: coarse}
	for a := range fine {
		for j := range fine[a].n {
			before, share := coarse[a].locate(fine[a].node(j))
			after := min(before+1, coarse[a].n-1)
			r.between[a] = append(r.between[a], between[T]{int32(before), int32(after), T(share)})
		}
	}
	return r
}

// coarseRows calls visit with each coarse row that has weight in a fine one.
func (r *resampler[T]) coarseRows(row int, visit func(coarseRow int, weight T)) {
	y, z := r.between[1][row%r.fine[1].n], r.between[2][row/r.fine[1].n]
	height := int32(r.coarse[1].n)
	rows := [4]int32{
		z.before*height + y.before, z.before*height + y.after,
		z.after*height + y.before, z.after*height + y.after,
	}
	weights := [4]T{
		(1 - z.share) * (1 - y.share), (1 - z.share) * y.share,
		z.share * (1 - y.share), z.share * y.share,
	}
	for at, weight := range weights {
		if weight != 0 {
			visit(int(rows[at]), weight)
		}
	}
}

// interpolate fills fine from coarse. It keeps the coarse rows at the fine width in wide, which it returns for reuse.
func (r *resampler[T]) interpolate(fine, coarse, wide []T) []T {
	n, m := r.fine[0].n, r.coarse[0].n
	wide = resized(wide, n*r.coarse.rows())
	for row := range r.coarse.rows() {
		from, to := coarse[row*m:][:m], wide[row*n:][:n]
		for j, b := range r.between[0][:n] {
			to[j] = from[b.before] + b.share*(from[b.after]-from[b.before])
		}
	}
	for row := range r.fine.rows() {
		to := fine[row*n:][:n]
		clear(to)
		r.coarseRows(row, func(from int, weight T) { addScaled(to, weight, wide[from*n:][:n]) })
	}
	return wide
}

// spread fills coarse with the masses of fine, and uses wide as interpolate does.
func (r *resampler[T]) spread(coarse, fine, wide []T) []T {
	n, m := r.fine[0].n, r.coarse[0].n
	wide = resized(wide, n*r.coarse.rows())
	clear(wide)
	clear(coarse)
	for row := range r.fine.rows() {
		r.coarseRows(row, func(to int, weight T) { addScaled(wide[to*n:][:n], weight, fine[row*n:][:n]) })
	}
	for row := range r.coarse.rows() {
		from, to := wide[row*n:][:n], coarse[row*m:][:m]
		for j, b := range r.between[0][:n] {
			part := b.share * from[j]
			to[b.before] += from[j] - part
			to[b.after] += part
		}
	}
	return wide
}
