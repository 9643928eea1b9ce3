import fc from 'fast-check';

// One seed makes every run the same; SEED=123 tries other inputs.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20_261_221) });
