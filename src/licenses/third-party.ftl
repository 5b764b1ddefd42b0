<#-- The list of bundled libraries, which license-maven-plugin fills in from their POMs. -->
Libraries in lib/records-mcp.jar

Each library is listed with the licences that it declares. The licence and notice files that its own
jar carries, if any, are in the folder beside this file that starts with the library's name.
<#list dependencyMap as entry>
<#assign library = entry.getKey()>

${library.artifactId} ${library.version} (${library.groupId})
<#if library.url??>
  Home: ${library.url}
</#if>
<#list library.licenses as license>
  Licence: ${(license.name!"see")?trim}<#if license.url??> <${license.url?trim}></#if>
</#list>
</#list>
