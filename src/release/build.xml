<?xml version="1.0" encoding="UTF-8"?>
<!-- Makes the archives and bundles from target/records-mcp.jar. Maven runs this as it packages. -->
<project basedir="../..">
  <property name="release" value="records-mcp-${version}"/>

  <!-- An archive and a bundle of the launchers, the licences and all that is in one folder. -->
  <macrodef name="pack">
    <attribute name="name"/>
    <attribute name="folder"/>
    <attribute name="needs"/>
    <attribute name="platforms"/>
    <attribute name="windows-java"/>
    <sequential>
      <copy file="src/mcpb/manifest.json" todir="target/mcpb" overwrite="true" encoding="UTF-8">
        <filterset>
          <filter token="version" value="${version}"/>
          <filter token="needs" value="@{needs}"/>
          <filter token="platforms" value="@{platforms}"/>
          <filter token="windows-java" value="@{windows-java}"/>
        </filterset>
      </copy>
      <tar destfile="target/@{name}.tar.gz" compression="gzip" longfile="posix">
        <tarfileset dir="." includes="bin/records-mcp" prefix="@{name}" filemode="755"/>
        <tarfileset dir="." includes="bin/records-mcp.cmd,README.md,CONTRIBUTING.md,docs/**" prefix="@{name}"/>
        <tarfileset dir="target/licenses" prefix="@{name}/licenses"/>
        <tarfileset dir="@{folder}" includes="${programs}" prefix="@{name}" filemode="755"/>
        <tarfileset dir="@{folder}" excludes="${programs}" prefix="@{name}"/>
      </tar>
      <delete file="target/@{name}.mcpb"/>
      <zip destfile="target/@{name}.mcpb" filesonly="true">
        <zipfileset file="target/mcpb/manifest.json"/>
        <zipfileset dir="." includes="bin/records-mcp" filemode="755"/>
        <zipfileset dir="target/licenses" prefix="licenses"/>
        <zipfileset dir="@{folder}" includes="${programs}" filemode="755"/>
        <zipfileset dir="@{folder}" excludes="${programs}"/>
      </zip>
    </sequential>
  </macrodef>
  <property name="programs" value="runtime/bin/*,runtime/lib/jspawnhelper"/>

  <target name="portable">
    <!-- Drops the empty folders of libraries whose jars carry no notice. -->
    <delete includeemptydirs="true">
      <fileset dir="target/licenses">
        <type type="dir"/>
      </fileset>
    </delete>
    <copy file="target/records-mcp.jar" todir="target/portable/lib" overwrite="true"/>
    <pack name="${release}" folder="target/portable" needs="Needs Java 17 or newer on this computer."
          platforms='darwin", "linux", "win32' windows-java="java"/>
  </target>

  <!-- With -Druntime: for this platform alone, with a trimmed Java and only its DuckDB library. -->
  <target name="all" depends="portable" if="runtime">
    <condition property="platform" value="darwin"><os family="mac"/></condition>
    <condition property="platform" value="win32" else="linux"><os family="windows"/></condition>
    <delete dir="target/platform"/>
    <exec executable="${java.home}/bin/jlink" failonerror="true">
      <arg value="--add-modules"/>
      <!-- Spring and Apache POI use java.desktop. Files may be in any charset, and name any locale. -->
      <arg value="java.desktop,java.naming,java.sql,jdk.charsets,jdk.crypto.ec,jdk.httpserver,jdk.localedata,jdk.management,jdk.naming.dns,jdk.net,jdk.unsupported,jdk.zipfs"/>
      <arg line="--strip-java-debug-attributes --no-header-files --no-man-pages --output target/platform/runtime"/>
    </exec>
    <!-- The launcher's class archive builds on this one, which jlink does not make. -->
    <exec executable="${basedir}/target/platform/runtime/bin/java" failonerror="true">
      <arg line="-Xshare:dump -Xlog:disable"/>
    </exec>
    <java classname="io.recordsmcp.cli.JarUnpacker" classpath="target/records-mcp.jar" fork="true" failonerror="true">
      <arg file="target/records-mcp.jar"/>
      <arg file="target/platform/lib"/>
    </java>
    <pack name="${release}-${platform}-${os.arch}" folder="target/platform" needs="Has its own Java, for ${platform} on ${os.arch}."
          platforms="${platform}" windows-java="$${__dirname}/runtime/bin/java.exe"/>
  </target>
</project>
