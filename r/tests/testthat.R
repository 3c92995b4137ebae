testthat::test_check("warpbridge")
