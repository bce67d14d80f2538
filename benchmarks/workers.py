"""How many more programs `refute` tests with two workers than with one, in the same time."""

from inference import modes

SECONDS = 30

if __name__ == "__main__":
    one, two = (modes.refute(seconds=SECONDS, seed=1, workers=n).tested for n in (1, 2))
    print(f"in {SECONDS} s: 1 worker {one:,} programs, 2 workers {two:,}, {two / one:.2f}x")
