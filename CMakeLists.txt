cmake_minimum_required(VERSION 3.16)
project(uav_mission_planner)

option(INSTALL_PYTHON_SOURCES "Turn off where pip has installed the sources as editable" ON)

find_package(ament_cmake REQUIRED)
find_package(ament_cmake_python REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(std_msgs REQUIRED)

file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" msg/*.msg action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces}
  DEPENDENCIES action_msgs builtin_interfaces std_msgs)

# CMake refuses to export an include folder inside the source tree, as NumPy's is in .venv.
set(bindings ${PROJECT_NAME}__rosidl_generator_py)
if(TARGET ${bindings})
  get_target_property(includes ${bindings} INTERFACE_INCLUDE_DIRECTORIES)
  if(includes)
    set_target_properties(${bindings} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "$<BUILD_INTERFACE:${includes}>")
  endif()
endif()

# The generator has claimed the Python package's name, so ament_python_install_package cannot be
# used. Its empty __init__.py is removed by hand, since install() skips a file of the same age.
set(python_package "${PYTHON_INSTALL_DIR}/${PROJECT_NAME}")
install(CODE "file(REMOVE \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${python_package}/__init__.py\")")
if(INSTALL_PYTHON_SOURCES)
  install(DIRECTORY ${PROJECT_NAME}/ DESTINATION "${python_package}" PATTERN __pycache__ EXCLUDE)
endif()

file(GLOB executables CONFIGURE_DEPENDS scripts/nodes/*)
install(PROGRAMS ${executables} DESTINATION lib/${PROJECT_NAME})
install(DIRECTORY config examples launch DESTINATION share/${PROJECT_NAME}
  PATTERN __pycache__ EXCLUDE)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
