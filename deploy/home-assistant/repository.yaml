name: RateCount
maintainer: RateCount maintainers
