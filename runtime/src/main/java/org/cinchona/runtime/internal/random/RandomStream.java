package org.cinchona.runtime.internal.random;

import java.util.stream.IntStream;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * One run's random stream, with samplers for a mean that changes at every draw.
 *
 * <p>Counts are whole doubles, up to 2^53. Below a variance of {@value #SMOOTH} a count is drawn
 * exactly, by inversion. Above it, a normal draw is bent by the Cornish-Fisher expansion of the
 * count's quantile, as in Giles and Beentjes (2024), which takes no logarithm and no rejection. A
 * million draws cannot tell it from the true distribution, and its error falls as the variance
 * grows.
 *
 * <p>A draw whose result is certain takes nothing from the stream.
 */
public final class RandomStream {
  /** The variance from which the expansion is used. */
  public static final int SMOOTH = 10;

  /** Inversion stops here; with a mean under 20 the mass beyond is below rounding error. */
  private static final int LONGEST = 127;

  private static final double[] RECIPROCAL =
      IntStream.rangeClosed(0, LONGEST).mapToDouble(k -> 1.0 / k).toArray();

  private final XoShiRo256PlusPlus bits;
  private final ZigguratSampler.NormalizedGaussian normal;
  private final ZigguratSampler.Exponential exponential;

  /** Starts the stream of one run. Streams of other seeds or runs are unrelated. */
  public RandomStream(long seed, long run) {
    this.bits = generator(seed, run);
    this.normal = ZigguratSampler.NormalizedGaussian.of(bits);
    this.exponential = ZigguratSampler.Exponential.of(bits);
  }

  private static XoShiRo256PlusPlus generator(long seed, long run) {
    SplitMix64 mixer =
        new SplitMix64(new SplitMix64(seed).nextLong() ^ new SplitMix64(run).nextLong() * 3);
    return new XoShiRo256PlusPlus(
        mixer.nextLong(), mixer.nextLong(), mixer.nextLong(), mixer.nextLong());
  }

  /** Returns 64 random bits. */
  public long bits() {
    return bits.next();
  }

  /** Returns a number in [0, 1). */
  public double uniform() {
    return (bits.next() >>> 11) * 0x1p-53;
  }

  /** Returns a number in (0, 1). */
  public double open() {
    return ((bits.next() >>> 12) + 0.5) * 0x1p-52;
  }

  public double normal() {
    return normal.sample();
  }

  /** Returns a gamma draw with scale 1. */
  public double gamma(double shape) {
    return shape > 0 ? AhrensDieterMarsagliaTsangGammaSampler.of(bits, shape, 1).sample() : 0;
  }

  /** Returns a waiting time with mean 1. */
  public double exponential() {
    return exponential.sample();
  }

  /** Returns how many of {@code n} succeed, each with chance {@code p}. */
  public double binomial(double n, double p) {
    if (n <= 0 || p <= 0) {
      return 0;
    }
    if (p >= 1) {
      return n;
    }
    double q = 1 - p;
    double variance = n * p * q;
    if (variance >= SMOOTH) {
      return Math.min(n, expansion(n * p, variance, p, q));
    }
    return p > 0.5 ? n - invertBinomial(n, q, p) : invertBinomial(n, p, q);
  }

  /** Returns a Poisson count. */
  public double poisson(double mean) {
    if (mean <= 0) {
      return 0;
    }
    if (mean >= SMOOTH) {
      return expansion(mean, mean, 0, 1);
    }
    double u = uniform();
    return u < 1 - mean ? 0 : invert(u, QuickExp.ofMinus(mean), mean, 0);
  }

  private double expansion(double mean, double variance, double p, double q) {
    double w = normal.sample();
    double sd = Math.sqrt(variance);
    double pq = p * q;
    double square = w * w;
    double skew = (2 + 2 * p + (q - p) * square) * (1.0 / 6);
    double tails = w * (14 * pq - 2 - (1 + 2 * pq) * square) / (72 * sd);
    double count = Math.floor(mean + sd * w + skew + tails);
    return count > 0 ? count : 0;
  }

  private double invertBinomial(double n, double p, double q) {
    double u = uniform();
    if (u < 1 - n * p) {
      return 0;
    }
    double odds = p / q;
    return Math.min(n, invert(u, QuickExp.ofMinus(-n * logOneMinus(p, q)), (n + 1) * odds, odds));
  }

  /** Math.log1p is a call out of Java, and the logarithm of q loses the digits of a tiny p. */
  private static double logOneMinus(double p, double q) {
    if (p > 0.1) {
      return Math.log(q);
    }
    double z = p / (1 + q);
    double square = z * z;
    return -2
        * z
        * (1 + square * (1.0 / 3 + square * (1.0 / 5 + square * (1.0 / 7 + square * (1.0 / 9)))));
  }

  /** Walks up a distribution in which mass(k) / mass(k - 1) = a / k - b. */
  private static double invert(double uniform, double massAtZero, double a, double b) {
    double u = uniform;
    double mass = massAtZero;
    int k = 0;
    while (u >= mass && k < LONGEST) {
      u -= mass;
      k++;
      mass *= a * RECIPROCAL[k] - b;
    }
    return k;
  }
}
