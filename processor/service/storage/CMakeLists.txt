ratecount_library(checkpoint SOURCES checkpoint.cpp recovery_guard.cpp state_lock.cpp PUBLIC ratecount::storage)

ratecount_library(saved_state SOURCES journal_entry.cpp output_state.cpp outputs_version_one.cpp saved_state.cpp
                  PUBLIC ratecount::automation ratecount::checkpoint ratecount::counting ratecount::web)

ratecount_library(site_data SOURCES maintenance.cpp migration.cpp old_past.cpp site_loading.cpp
                  PUBLIC ratecount::config ratecount::history ratecount::saved_state)
