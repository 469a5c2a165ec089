/** Complex numbers, for the few places that need them. */
export class Complex {
  // Only declared: a field that begins as undefined would box every number put into it.
  declare readonly re: number;
  declare readonly im: number;

  constructor(re: number, im = 0) {
    this.re = re;
    this.im = im;
  }

  get abs(): number {
    return Math.hypot(this.re, this.im);
  }

  plus(...terms: (Complex | number)[]): Complex {
    let { re, im } = this as Complex;
    for (const term of terms) {
      if (typeof term === "number") re += term;
      else re += term.re, im += term.im;
    }
    return new Complex(re, im);
  }

  minus(term: Complex | number): Complex {
    const { re, im } = complex(term);
    return new Complex(this.re - re, this.im - im);
  }

  times(factor: Complex | number): Complex {
    const { re, im } = complex(factor);
    return new Complex(this.re * re - this.im * im, this.re * im + this.im * re);
  }

  over({ re, im }: Complex): Complex {
    const square = re * re + im * im;
    return new Complex(
      (this.re * re + this.im * im) / square,
      (this.im * re - this.re * im) / square,
    );
  }
}

function complex(value: Complex | number): Complex {
  return typeof value === "number" ? new Complex(value) : value;
}
