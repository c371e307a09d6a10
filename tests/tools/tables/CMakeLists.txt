ratecount_suite(tables LIBRARIES ratecount::tables ratecount::capture test_support)
ratecount_python_test(files test_table_files PROGRAMS ratecount)
