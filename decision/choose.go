package decision

import "math"

// choose picks one of the indifferent candidates, and records the verdicts.
func (e *Engine) choose(left []*candidate) *candidate {
	winner := left[0]
	if len(left) > 1 {
		for _, c := range left {
			if c.verdict = NotChosen; e.settings.Average && c.numbers > 1 {
				c.value /= float64(c.numbers)
			}
		}
		winner = e.pick(left)
	}
	winner.verdict = Selected
	return winner
}

func (e *Engine) pick(left []*candidate) *candidate {
	top := math.Inf(-1)
	for _, c := range left {
		top = max(top, c.value)
	}
	switch e.settings.Selection {
	case First:
		return left[0]
	case Last:
		return left[len(left)-1]
	case Boltzmann:
		return e.pickWeighted(left, func(c *candidate) float64 { return math.Exp((c.value - top) / e.settings.Temperature) })
	case EpsilonGreedy:
		if e.random.float() >= e.settings.Epsilon && !math.IsNaN(top) {
			left = drop(left, NotChosen, func(c *candidate) bool { return c.value < top })
		}
	case Softmax:
		if top > 0 {
			return e.pickWeighted(left, func(c *candidate) float64 { return max(c.value, 0) })
		}
	}
	if len(left) == 1 {
		return left[0]
	}
	return left[e.random.upTo(uint32(len(left)-1))]
}

func (e *Engine) pickWeighted(left []*candidate, weight func(*candidate) float64) *candidate {
	total := 0.0
	for _, c := range left {
		total += weight(c)
	}
	point, sum := total*e.random.float(), 0.0
	for _, c := range left {
		w := weight(c)
		if sum += w; w > 0 && sum >= point {
			return c
		}
	}
	return left[len(left)-1]
}
