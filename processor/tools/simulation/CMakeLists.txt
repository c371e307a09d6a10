ratecount_library(simulation PUBLIC ratecount::common)
# A fused multiply-add rounds differently, and a seed must give the same bytes on every processor.
target_compile_options(ratecount_simulation PRIVATE -ffp-contract=off)
