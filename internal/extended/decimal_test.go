package extended

import "testing"

func TestLooksInexact(t *testing.T) {
	for want, values := range map[bool][]float64{
		true:  {0.1, 0.3, 1.0 / 3, 0.333333333333333, 19.99, 500000.01, 1e-14},
		false: {0, 1, 0.5, 0.375, 1234567.25, 0x1p-60, 50000001, 1<<53 - 1},
	} {
		for _, value := range values {
			if LooksInexact(value) != want || LooksInexact(-value) != want {
				t.Errorf("LooksInexact(±%v) is not %v", value, want)
			}
		}
	}
}

func TestEveryAmountInCentsLooksInexactUnlessItIsExact(t *testing.T) {
	for cents := range 1_000_000 {
		if value := float64(cents) / 100; LooksInexact(value) != (cents%25 != 0) {
			t.Fatalf("LooksInexact(%v) is %v", value, LooksInexact(value))
		}
	}
}
