find_file(RATECOUNT_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js NO_CMAKE_FIND_ROOT_PATH
          DOC "Chart.js 3 or later, from Debian's libjs-chart.js" REQUIRED)

# The API gives a result as MQTT does, so its description takes that schema.
set(result_schema_file ${PROJECT_SOURCE_DIR}/schemas/occupancy.schema.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS openapi.json ${result_schema_file})
file(READ openapi.json openapi)
file(READ ${result_schema_file} result_schema)
string(JSON result_schema REMOVE "${result_schema}" $schema)
string(JSON openapi SET "${openapi}" components schemas Result "${result_schema}")
string(JSON openapi SET "${openapi}" info version "\"${PROJECT_VERSION}\"")
file(CONFIGURE OUTPUT openapi.json CONTENT "@openapi@" @ONLY)

# Lists the page's files for assets.cpp. Their hashes make an edit recompile it, also under ccache.
file(GLOB assets CONFIGURE_DEPENDS page/*.html page/*.css page/*.js page/*.svg)
list(APPEND assets ${CMAKE_CURRENT_BINARY_DIR}/openapi.json)
set(asset_list "")
foreach(asset IN LISTS assets RATECOUNT_CHART_JS)
  cmake_path(GET asset FILENAME name)
  file(MD5 ${asset} hash)
  string(MAKE_C_IDENTIFIER "ratecount_${name}_${hash}" symbol)
  string(APPEND asset_list "RATECOUNT_ASSET(${symbol}, \"${name}\", \"${asset}\")\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${asset})
endforeach()
file(CONFIGURE OUTPUT assets.inc CONTENT "${asset_list}" @ONLY)

pkg_check_modules(QRENCODE REQUIRED IMPORTED_TARGET GLOBAL libqrencode)

ratecount_library(web
  PUBLIC ratecount::alerts ratecount::automation ratecount::common ratecount::history ratecount::present ratecount::ip_network
         ratecount::text Boost::headers
  PRIVATE ratecount::url Boost::url OpenSSL::Crypto PkgConfig::QRENCODE ratecount::counting)
target_include_directories(ratecount_web PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set_source_files_properties(assets.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_subdirectory(network)
add_subdirectory(server)
