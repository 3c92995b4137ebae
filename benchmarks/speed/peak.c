/* Multiply-adds on registers alone, in the widest vectors, with enough separate sums to hide their latency. */
#if defined(__AVX512F__)
#define LANES 8
#elif defined(__AVX__)
#define LANES 4
#else
#define LANES 2
#endif
#define SUMS 12

typedef double vector __attribute__((vector_size(8 * LANES)));

double multiply_add(long count, double factor) {
    vector sums[SUMS];
    for (int k = 0; k < SUMS; k++) {
        sums[k] = (vector){0} + k;
    }
    for (long i = 0; i < count / (SUMS * LANES); i++) {
#pragma GCC unroll 12
        for (int k = 0; k < SUMS; k++) {
            sums[k] = sums[k] * factor + factor;
        }
    }
    double total = 0;
    for (int k = 0; k < SUMS; k++) {
        for (int lane = 0; lane < LANES; lane++) {
            total += sums[k][lane];
        }
    }
    return total;
}
