package decision

import (
	"math"
	"math/bits"
)

// twister is Matsumoto and Nishimura's MT19937. Soar uses it too, so a seed
// gives an agent the same random numbers in both.
type twister struct {
	words [624]uint32
	used  int
}

func (t *twister) seed(seed uint64) {
	t.words[0] = uint32(seed) ^ uint32(seed>>32)*0x9E3779B9
	for i := 1; i < len(t.words); i++ {
		previous := t.words[i-1]
		t.words[i] = 1812433253*(previous^previous>>30) + uint32(i)
	}
	t.used = len(t.words)
}

func (t *twister) next() uint32 {
	const n = len(t.words)
	if t.used == n {
		for i := range n {
			y := t.words[i]&(1<<31) | t.words[(i+1)%n]&(1<<31-1)
			t.words[i] = t.words[(i+397)%n] ^ y>>1 ^ y&1*0x9908B0DF
		}
		t.used = 0
	}
	y := t.words[t.used]
	t.used++
	y ^= y >> 11
	y ^= y << 7 & 0x9D2C5680
	y ^= y << 15 & 0xEFC60000
	return y ^ y>>18
}

// float returns a number from 0 to 1, both included.
func (t *twister) float() float64 { return float64(t.next()) * (1.0 / math.MaxUint32) }

// upTo returns an integer from 0 to most, both included.
func (t *twister) upTo(most uint32) uint32 {
	mask := uint32(uint64(1)<<bits.Len32(most) - 1)
	for {
		if n := t.next() & mask; n <= most {
			return n
		}
	}
}
