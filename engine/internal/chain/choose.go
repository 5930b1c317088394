package chain

// A chooser solves a system by the method that suits it.
type chooser struct {
	system *system
	solver solver
}

func choose(s *system, _ Method) *chooser { return &chooser{system: s} }

func (c *chooser) attempt(w *watch, use func(solver) (float64, error)) (q Quality, err error) {
	if c.solver == nil {
		e, err := eliminateExtended(w, c.system, identity(c.system.States()))
		if err != nil {
			return q, err
		}
		c.solver = e
	}
	q.Method = Dense
	q.ErrorBound, err = use(c.solver)
	return q, err
}

func (c *chooser) times(w *watch, inflow []float64) (x []wide, q Quality, err error) {
	q, err = c.attempt(w, func(s solver) (bound float64, err error) {
		x, bound, err = s.times(w, inflow)
		return bound, err
	})
	if err == nil {
		q.Residual = c.system.timesResidual(x, inflow)
	}
	return x, q, err
}

func (c *chooser) rewards(w *watch, reward []float64) (x []float64, q Quality, err error) {
	q, err = c.attempt(w, func(s solver) (bound float64, err error) {
		x, bound, err = s.rewards(w, reward)
		return bound, err
	})
	if err == nil {
		q.Residual = c.system.rewardsResidual(x, reward)
	}
	return x, q, err
}
