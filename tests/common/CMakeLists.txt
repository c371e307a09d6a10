ratecount_add_subfolders()
