package spread

import "math"

// Amount is activation in fixed point, in units of 2^−40. Sums of amounts do not
// depend on their order, and taking a source away leaves no residue. A sum may
// reach 8 million.
type Amount int64

const one = 1 << 40

// AmountOf rounds x to an Amount.
func AmountOf(x float64) Amount { return Amount(math.RoundToEven(x * one)) }

// Float returns the amount as a float64.
func (a Amount) Float() float64 { return float64(a) / one }

// Times returns the amount scaled by a source's strength.
func (a Amount) Times(strength float64) Amount {
	if strength == 1 {
		return a
	}
	return Amount(math.RoundToEven(float64(a) * strength))
}
